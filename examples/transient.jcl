// JOB CATALOG  ADD A SERVICE OF OUR OWN TO THE SUPERVISOR
// OPTION CATAL
 PHASE $$BRENAM,+0
// EXEC ASSEMBLY
* A logical transient is loaded into the supervisor's LTA by SVC 2. It
* runs with key 0, so it may change what a program can only read.
RENAME   START 0
         DC    CL8'$$BRENAM'       It is entered after its name
         LR    2,0                 Register 0 is the caller's parameter
         COMRG
         MVC   24(8,1),0(2)        Change the job's name
         SVC   11                  Free the LTA, and return
         END
/*
// EXEC LNKEDT
/&
// JOB JEKYLL  WATCH THE NAME ON THE CANCEL MESSAGE
// OPTION LINK
// EXEC ASSEMBLY
         PRINT NOGEN
POTION   START 0
         BALR  12,0
         USING *,12
         LA    0,=CL8'HYDE'
         LA    1,=C'$$BRENAM'
         SVC   2                   The transient may do it,
         COMRG
         MVC   24(8,1),=CL8'JEKYLL' but we may not: a program check
         EOJ
         END   POTION
/*
// EXEC LNKEDT
// EXEC
/&
